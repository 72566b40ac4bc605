// Test files share their worker, so that libraries are loaded once. Our own modules are loaded afresh for each file.
import { vi } from 'vitest'

vi.resetModules()
