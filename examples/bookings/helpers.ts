import { perRender } from '@pagewright/views'

export const helpers = {
  /** `local(event, 'title')` is `event.titleDe` on a German page, unless the organiser has left that empty. */
  local: perRender(({ request }) => <Key extends string>(item: Record<NoInfer<Key>, string>, key: Key): string => {
    const german: string | null | undefined = Reflect.get(item, `${key}De`)
    return (request?.locale === 'de' && german) || item[key]
  }),
}
