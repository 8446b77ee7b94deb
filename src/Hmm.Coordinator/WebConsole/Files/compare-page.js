// Two versions on one corpus: their scores side by side, and the sentences on which they differ.
import { get } from './api.js';
import { fill, h } from './dom.js';
import { corpusChoice, count, decimal, percent, plural } from './format.js';
import { chooser } from './option-fields.js';
import { pager, pageSize } from './paged.js';
import { card, empty, field, form, heading, link, note, table } from './parts.js';

const measures = {
  Accuracy: scores => scores.manyToOne === undefined ? scores.accuracy : undefined,
  'Many-to-one': scores => scores.manyToOne,
  'Unknown words': scores => scores.unknownAccuracy,
  'Whole sentences': scores => scores.sentenceAccuracy,
  'Span precision': scores => scores.spans?.precision,
  'Span recall': scores => scores.spans?.recall,
  'Span F1': scores => scores.spans?.f1,
  'Calibration error': scores => scores.calibrationError,
};

/** `wanted` names the model whose latest two versions are offered first. */
export async function comparePage(wanted) {
  const [models, corpora] = await Promise.all([get('models'), get('corpora?newestFirst=true')]);
  const top = heading('Compare', 'Tag one corpus with two versions, and see where they part.');
  const named = ({ name, versions }) => versions.map(v => [`${name}@${v.version}`, `${name}@${v.version} · ${v.kind}`]);
  const all = [...models.filter(({ name }) => name === wanted), ...models.filter(({ name }) => name !== wanted)]
    .flatMap(named);
  if (all.length < 2 || corpora.length === 0) {
    return [top, empty('Nothing to compare', 'It takes two versions and a corpus.', link('#/jobs', 'Train a model', 'button'))];
  }

  const result = h('div', { class: 'page' });
  async function compare({ first, second, corpus }) {
    fill(result);
    const found = await get(`models/${first}/comparison?${new URLSearchParams({ with: second, corpus })}`);
    fill(result, card('Scores', scores(found, first, second)), card('Where they differ', differences(found, first, second)));
  }

  const fields = h('div', { class: 'fields' },
    field('First version', chooser('first', all, all[1][0])),
    field('Second version', chooser('second', all)),
    field('Corpus', chooser('corpus', corpora.map(corpusChoice))));
  return [top, card(null, form('Compare', compare, fields)), result];
}

function scores({ scores: [one, two] }, first, second) {
  if (!one) {
    return note('The corpus has no tagged sentences to score them on.');
  }

  const rows = Object.entries(measures)
    .map(([name, of]) => ({ name, values: [of(one), of(two)] }))
    .filter(({ values }) => values.some(value => value !== undefined));
  const change = ([from, to]) => Number.isNaN(to - from) ? '–' : `${to > from ? '+' : ''}${decimal(100 * (to - from))}`;
  return table('Scores', rows, {
    Measure: row => row.name,
    [`First: ${first}`]: row => percent(row.values[0], 2),
    [`Second: ${second}`]: row => percent(row.values[1], 2),
    'Change, in points': row => change(row.values),
  });
}

function differences({ sentences, isWhole, differing, differences }, first, second) {
  const list = h('div', { class: 'page' });
  const show = offset => fill(list,
    differences.slice(offset, offset + pageSize).map(sentence),
    pager(offset, offset + pageSize < differences.length, show));
  show(0);
  return [
    h('p', {}, `They differ on ${count(differing)} of ${isWhole ? '' : 'the first '}${plural(sentences, 'sentence')}.`,
      differing > differences.length && ` The first ${differences.length} are listed.`),
    differing > 0 && note(`Under a word is the tag of ${first}, then that of ${second}. A tick marks the corpus’s own.`),
    list,
  ];
}

function sentence({ number, tokens, first, second, gold }) {
  const tag = (tags, i) => tags[i] === gold?.[i]
    ? h('span', { class: 'tag right' }, `${tags[i]} ✓`)
    : h('span', { class: 'tag' }, tags[i]);
  const word = (token, i) => first[i] === second[i]
    ? h('span', {}, token)
    : h('span', { class: 'parted' }, h('b', {}, token), tag(first, i), tag(second, i));
  return h('p', { class: 'difference', dir: 'auto' }, h('span', { class: 'muted' }, number), tokens.map(word));
}
