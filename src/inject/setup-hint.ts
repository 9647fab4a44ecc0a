let hint = () => "Add `plugins: [injig()]` (from 'injig/vite') to the Vitest config, or `preset: 'injig'` to Jest's."

/** What to type when code has not been through the compile step. */
export function setupHint(): string {
  return hint()
}

/** Replaces the hint. A runner's adapter can look at that runner's configuration, and say exactly what is missing. */
export function useSetupHint(better: () => string): void {
  hint = better
}
