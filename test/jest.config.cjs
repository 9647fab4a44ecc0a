/** The behaviour suite under Jest, against the built package. */
module.exports = {
  preset: '../dist/cjs/compile/jest/preset.cjs',
  testMatch: ['<rootDir>/spec/**/*.test.ts'],
  moduleNameMapper: { '^#runner$': '<rootDir>/support/runner.jest.ts', '^(\\.{1,2}/.*)\\.js$': '$1' },
  transformIgnorePatterns: ['/node_modules/', '/dist/cjs/'],
}
