// The form that starts a job of any kind.
import { post } from './api.js';
import { h } from './dom.js';
import { corpusName, plural } from './format.js';
import { field, form, input, note, select } from './parts.js';
import { formats } from './upload-form.js';

const kinds = [
  ['trigram', 'Trigram HMM'], ['bigram', 'Bigram HMM'], ['crf', 'CRF'], ['memm', 'MEMM'], ['baseline', 'Baseline'],
];

const number = text => text === undefined ? undefined : Number(text);

const training = ({ model, corpus, dev, from, publish }) => ({ model, corpus, dev, from, publish: publish === 'yes' });

const rounds = fields => ({
  iterations: number(fields.iterations),
  shardSize: number(fields.shardSize),
  observe: fields.observe?.split(',').map(column => column.trim()),
});

/** An HMM over readings is a bigram one. */
const kindOf = ({ kind, observe }) => observe && kind === 'trigram' ? 'bigram' : kind;

/** For each route under /v1/jobs, its body, made from the form's fields. */
const requests = {
  train: fields => ({ ...training(fields), options: { ...rounds(fields), kind: kindOf(fields) } }),
  em: fields => ({
    ...training(fields),
    options: {
      ...rounds(fields),
      states: fields.from ? undefined : number(fields.states),
      tolerance: number(fields.tolerance),
    },
  }),
  tag: fields => ({
    model: fields.tagger,
    corpus: fields.corpus,
    to: fields.to,
    shardSize: number(fields.shardSize),
    options: { prefix: fields.prefix },
  }),
};

async function start(fields) {
  const job = await post(`jobs/${fields.job}`, requests[fields.job](fields));
  location.hash = `#/jobs/${job.id}`;
}

/** `chosen` is the corpus to offer first, if any. */
export function jobForm(corpora, models, chosen) {
  if (corpora.length === 0) {
    return note('A job needs a corpus. Upload one first: a treebank, tagged columns, or plain text.');
  }

  const size = corpus => corpus.files ? plural(corpus.files, 'file') : plural(corpus.tokens, 'token');
  const stored = corpora.map(corpus => [corpus.id, `${corpusName(corpus)} · ${size(corpus)}`]);
  const served = models.filter(model => model.served).map(model => [model.name]);
  const job = select('job', [['train', 'Train on tags'], ['em', 'Learn by Baum-Welch'], ['tag', 'Tag the corpus']]);
  const corpus = select('corpus', stored);
  const numeric = (name, attributes) => input(name, { type: 'number', min: 1, placeholder: 'default', ...attributes });
  const fields = [
    [field('Model name', input('model', { required: true, placeholder: 'pos' })), 'train', 'em'],
    [field('Columns of readings', input('observe', { placeholder: 'none' })), 'train', 'em'],
    [field('Kind', select('kind', kinds)), 'train'],
    [field('States', numeric('states', { value: 12 })), 'em'],
    [field('Tag with', select('tagger', [['', 'choose a model'], ...served], { required: true })), 'tag'],
    [field('Write as', select('to', [['', 'it was read'], ...formats, ['parquet']])), 'tag'],
    [field('Prefix of added fields', input('prefix', { placeholder: 'none' })), 'tag'],
    [field('Held-out corpus', select('dev', [['', 'none'], ...stored])), 'train', 'em'],
    [field('Start from', select('from', [['', 'nothing'], ...served])), 'train', 'em'],
    [field('Most iterations', numeric('iterations')), 'train', 'em'],
    [field('Tolerance', numeric('tolerance', { min: 0, step: 'any' })), 'em'],
    [field('Serve it', select('publish', [['yes', 'at once'], ['no', 'once promoted']])), 'train', 'em'],
    [field('Tokens in a shard', numeric('shardSize')), 'train', 'em', 'tag'],
  ];

  function showFields() {
    for (const [label, ...jobs] of fields) {
      label.hidden = label.control.disabled = !jobs.includes(job.value);
    }
  }

  job.addEventListener('change', showFields);
  showFields();
  corpus.value = chosen?.id ?? corpus.value;
  return form('Start', start,
    h('div', { class: 'fields' }, field('Job', job), field('Corpus', corpus), fields.map(([label]) => label)));
}
