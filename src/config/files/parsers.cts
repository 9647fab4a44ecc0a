// This file is CommonJS in both builds, so that `require` can load each parser at once, when a file of its kind is
// first read.
export const dotenv = (): typeof import('dotenv') => require('dotenv')
export const jsonc = (): typeof import('jsonc-parser') => require('jsonc-parser')
export const properties = (): typeof import('properties-file/parser') => require('properties-file/parser')
export const yaml = (): typeof import('yaml') => require('yaml')
