// Numbers and times, as people read them.

export const count = value => Math.round(value).toLocaleString('en');

export const plural = (value, noun) => `${count(value)} ${noun}${value === 1 ? '' : 's'}`;

export const percent = (share, digits = 1) => share === undefined ? '–' : `${(100 * share).toFixed(digits)}%`;

export const decimal = (value, digits = 2) => value?.toLocaleString('en',
  { minimumFractionDigits: digits, maximumFractionDigits: digits, signDisplay: 'negative' }) ?? '–';

export const size = bytes => bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;

export const time = text => new Date(text).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });

export function duration(from, to) {
  const seconds = (new Date(to) - new Date(from)) / 1000;
  return seconds < 120 ? `${seconds.toFixed(1)} s` : `${count(seconds / 60)} min`;
}

/** The last part of a path or an address. */
export const fileName = path => path.split(/[\\/]/).findLast(part => part) ?? path;

export const corpusName = corpus => corpus.names[0] ?? fileName(corpus.firstFiles?.[0] ?? corpus.id.slice(0, 12));

export const corpusSize = ({ files, bytes, tokens }) =>
  files ? `${plural(files, 'file')}, ${size(bytes)}` : plural(tokens, 'token');

/** A corpus as an option of a select. */
export const corpusChoice = corpus => [corpus.id, `${corpusName(corpus)} · ${corpusSize(corpus)}`];
