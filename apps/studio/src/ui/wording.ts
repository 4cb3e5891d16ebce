const UNITS = [
  ['year', 31_536_000],
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
] as const;

const relativeTime = new Intl.RelativeTimeFormat('en');

export function figure(number: number): string {
  return number.toLocaleString('en');
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${figure(count)} ${count === 1 ? one : many}`;
}

/** In the largest unit that it is a whole number of: "90 minutes". */
export function describeDuration(seconds: number): string {
  const [unit, size] = UNITS.find(([, size]) => seconds >= size && seconds % size === 0) ?? [
    'second',
    1,
  ];
  return counted(seconds / size, unit);
}

/** "in 3 days", "2 hours ago". */
export function describeDistance(milliseconds: number): string {
  const seconds = milliseconds / 1000;
  const match = UNITS.find(([, size]) => Math.abs(seconds) >= size);
  if (!match) return seconds > 0 ? 'in a moment' : 'just now';
  return relativeTime.format(Math.round(seconds / match[1]), match[0]);
}
