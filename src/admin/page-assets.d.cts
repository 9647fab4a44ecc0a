// scripts/page.mjs makes this module from the files in page/.
export const script: string
export const style: string
/** The Content-Security-Policy that lets those two run, and nothing else. */
export const policy: string
