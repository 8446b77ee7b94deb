// Corpora: those that are stored or named, with their files.
import { h } from './dom.js';
import { corpusSize, fileName, time } from './format.js';
import { paged } from './paged.js';
import { heading, link, note, table } from './parts.js';

export const corporaPage = async (_, signal) => [
  heading('Corpora', 'The text that jobs read.', link('#/jobs', 'Add a corpus', 'button primary')),
  await paged(signal, 'Corpora', 'corpora', { query: { newestFirst: true }, draw, nothing: note('None yet.') }),
];

const draw = corpora => table('Corpora', corpora, {
  Name: corpus => corpus.names.join(', ') || '–',
  'First files': ({ firstFiles }) => h('span', { title: firstFiles.join('\n') }, firstFiles.map(fileName).join(', ')),
  Format: corpus => corpus.format,
  Size: corpusSize,
  Added: corpus => time(corpus.createdAt),
  Use: corpus => link(`#/corpora/${corpus.id}`, 'Start a job'),
});
