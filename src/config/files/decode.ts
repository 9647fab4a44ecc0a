/** A file's text with `\n` line ends, whichever of the usual encodings it was saved in. Undefined if it is not text. */
export function decode(bytes: Uint8Array): string | undefined {
  const text =
    decodeAs(utf16Order(bytes) ?? 'utf-8', bytes) ?? (hasByteOrderMark(bytes) ? undefined : fromWindows1252(bytes))
  return text === undefined || text.includes('\0') ? undefined : text.replace(/\r\n?/g, '\n')
}

export function decodeAs(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes)
  } catch {
    return undefined
  }
}

/** From the byte-order mark, or else from the zero half of a first character that is ASCII. */
function utf16Order([first, second]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le'
  return (first === 0xfe && second === 0xff) || (first === 0 && second) ? 'utf-16be' : undefined
}

function hasByteOrderMark(bytes: Uint8Array): boolean {
  return utf16Order(bytes) !== undefined || (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf)
}

/** Where Windows differs from Latin-1. Some Node versions' own decoder takes the two for the same. */
const WINDOWS_0X80 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ'

/** Any bytes are valid Latin-1, but no Western text has four accents in a row, unassigned bytes, or UTF-8's own pairs. */
const OTHER_ENCODING = /[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]|[\xc2\xc3][\xa1-\xbf]|\xe2\x80/

function fromWindows1252(bytes: Uint8Array): string | undefined {
  const latin1 = Buffer.from(bytes).toString('latin1')
  if (OTHER_ENCODING.test(latin1)) return undefined
  return latin1.replace(/[\x80-\x9f]/g, character => WINDOWS_0X80.charAt(character.charCodeAt(0) - 0x80))
}
