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

/**
 * The byte order of a UTF-16 file, or undefined for any other file. With no byte-order mark, a zero among the first two
 * bytes tells, since an ASCII character has a zero half in UTF-16.
 */
function utf16Order([first, second]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le'
  return (first === 0xfe && second === 0xff) || (first === 0 && second) ? 'utf-16be' : undefined
}

function hasByteOrderMark(bytes: Uint8Array): boolean {
  return utf16Order(bytes) !== undefined || (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf)
}

/**
 * The characters 0x80 to 0x9f of Windows-1252, where it differs from Latin-1. Some versions of Node decode both as
 * Latin-1.
 */
const WINDOWS_0X80 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ'

/**
 * Signs that a file is not in Windows-1252, although any bytes would decode as that: four accented letters in a row, a
 * byte that has no character, or a pair of bytes that is common in UTF-8.
 */
const OTHER_ENCODING = /[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]|[\xc2\xc3][\xa1-\xbf]|\xe2\x80/

function fromWindows1252(bytes: Uint8Array): string | undefined {
  const latin1 = Buffer.from(bytes).toString('latin1')
  if (OTHER_ENCODING.test(latin1)) return undefined
  return latin1.replace(/[\x80-\x9f]/g, character => WINDOWS_0X80.charAt(character.charCodeAt(0) - 0x80))
}
