export { type Container, type ContainerOptions, perRequest, type Services, singleton } from './definitions/options.ts'
export { container as default } from './plugin.ts'
