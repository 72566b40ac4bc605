#!/usr/bin/env node
// Apart from the build, so that npm can link the command before anything is built.
import './dist/main.js'
