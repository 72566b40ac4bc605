import views, { edgeAdapter, liquidAdapter } from '@pagewright/views'
import { Edge } from 'edge.js'
import Fastify from 'fastify'
import { Liquid } from 'liquidjs'

Fastify()
  .register(views, { engine: { liquid: new Liquid() } })
  .register(views, { engine: { edge: Edge.create() } })
  .register(views, { engines: { liquid: liquidAdapter(new Liquid()), edge: edgeAdapter(Edge.create()) } })
