const TYPE_KEYWORD = /\b(import|export)\s+type(?=\s*[{*]|\s+[\w$]+\s+from\b)/g

/**
 * Tells `--findRelatedTests`, `--onlyChanged` and `--watch` what a file depends on. Jest leaves out `import type`, but
 * injig builds and mocks classes that are imported that way. Jest caches the answer for each file, so the answer must
 * not depend on any other file.
 */
export function extract(code: string, _file: string, defaultExtract: (code: string) => Set<string>): Set<string> {
  const specifiers = defaultExtract(code.replace(TYPE_KEYWORD, '$1'))
  // A type import may spell a .ts file as .js with no moduleNameMapper, as Jest never has to load it.
  for (const specifier of [...specifiers]) {
    if (specifier.startsWith('.')) specifiers.add(specifier.replace(/\.([cm]?)js(x?)$/, '.$1ts$2'))
  }
  return specifiers
}

export function getCacheKey(): string {
  return `${TYPE_KEYWORD}${extract}`
}
