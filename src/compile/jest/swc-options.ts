import type { TsConfigResult } from 'get-tsconfig'
import { tsconfigsAt } from '../source/tsconfig.js'

const TARGET_WITHOUT_CLASS_FIELDS = /^es(3|5|6|201\d|202[01])$/i

/** The tsconfig settings that change what a class means. @swc/jest does not read them by itself. */
export function swcOptionsAt(root: string): (file: string) => object {
  const tsconfigOf = tsconfigsAt(root)
  return file => swcOptions(tsconfigOf(file))
}

function swcOptions(tsconfig: TsConfigResult | undefined): object {
  const { experimentalDecorators, emitDecoratorMetadata, useDefineForClassFields, target, jsx, jsxImportSource } =
    tsconfig?.config.compilerOptions ?? {}
  return {
    jsc: {
      parser: { syntax: 'typescript', decorators: true },
      transform: {
        ...(experimentalDecorators
          ? { legacyDecorator: true, decoratorMetadata: emitDecoratorMetadata === true }
          : { decoratorVersion: '2022-03' }),
        useDefineForClassFields: useDefineForClassFields ?? !TARGET_WITHOUT_CLASS_FIELDS.test(target ?? ''),
        react: { runtime: jsx === 'react' ? 'classic' : 'automatic', importSource: jsxImportSource },
      },
    },
  }
}
