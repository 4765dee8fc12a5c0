/** Every released commit, oldest first. A new release needs only a line here. */
export const RELEASES = [
  { version: '0.1.0', commit: '92c5720' },
  { version: '0.2.0', commit: '0e1f0b7' },
  { version: '0.3.0', commit: '012c366' },
  { version: '0.4.0', commit: 'abe129c' },
]
