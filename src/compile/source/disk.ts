import fs from 'node:fs'

// Saved at load: Jest compiles a file while tests run, in their process, where they may have spies on `node:fs`.
export const { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } = fs
export const realpathSync: (path: string) => string = fs.realpathSync.native
