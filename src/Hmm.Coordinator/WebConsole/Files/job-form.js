// The form that starts a job of any kind.
import { get, post } from './api.js';
import { fill, h } from './dom.js';
import { corpusChoice } from './format.js';
import { chooser, declaredOptions, optionFields, valuesOf } from './option-fields.js';
import { field, form, input, note } from './parts.js';

/** For each route under /v1/jobs, what the form calls it, and the options that it shows at once. */
const jobs = {
  train: { title: 'Train on tags', usual: ['kind', 'dev', 'vectors', 'observe', 'teacher', 'untagged'] },
  em: { title: 'Learn by Baum-Welch', usual: ['states', 'vectors', 'observe', 'dev', 'iterations', 'tolerance'] },
  vectors: { title: 'Learn word vectors', usual: ['dimensions', 'classes'] },
  tag: { title: 'Tag the corpus', usual: ['confidence', 'prefix'] },
};

/** The fields of a request that are no options of the library's. */
const tagging = [{ name: 'to' }, { name: 'output' }, { name: 'overwrite', shape: 'switch' }, { name: 'column' }];
const training = [{ name: 'minAccuracy', shape: 'number' }, { name: 'column' }];

/** Models and corpora are named beside a request's options, not among them. */
const isNamed = ({ shape }) => shape === 'model' || shape === 'corpus';

async function start(fields) {
  const options = (await declaredOptions())[fields.job];
  const job = await post(`jobs/${fields.job}`, {
    model: fields.model ?? fields.tagger,
    corpus: fields.corpus,
    publish: fields.publish && fields.publish === 'yes',
    ...valuesOf([...fields.job === 'tag' ? tagging : training, ...options.filter(isNamed)], fields),
    options: valuesOf(options.filter(option => !isNamed(option)), fields),
  });
  location.hash = `#/jobs/${job.id}`;
}

/** `request` fills it in: as much as is known of the body of a request for a job of that `kind`. */
export async function jobForm(request = {}, kind = 'train') {
  const [corpora, models, declared] =
    await Promise.all([get('corpora?newestFirst=true'), get('models'), declaredOptions()]);
  if (corpora.length === 0) {
    return note('A job needs a corpus. Add one first: a treebank, tagged columns, documents, readings or plain text.');
  }

  const stored = {
    corpus: corpora.map(corpusChoice),
    model: models.filter(model => model.served).map(model => [model.name]),
  };
  const job = chooser('job', Object.entries(jobs).map(([name, { title }]) => [name, title]), kind);
  const own = h('div', { class: 'page' });
  function showFields() {
    const given = job.value === kind ? request : {};
    const values = { ...job.value === 'em' && !given.options && { states: 12 }, ...given, ...given.options };
    const options = optionFields(declared[job.value], jobs[job.value].usual, stored, values);
    const { usual, rest } = job.value === 'tag' ? ofTagging(given, stored, declared.formats) : ofTraining(given);
    const column = field('Tags’ column', input('column', { placeholder: 'as stored', value: given.column }));
    fill(own, h('div', { class: 'fields' }, usual, options.usual), options.rest(rest, column));
  }

  job.addEventListener('change', showFields);
  showFields();
  const corpus = chooser('corpus', stored.corpus, request.corpus);
  return form('Start', start, h('div', { class: 'fields' }, field('Job', job), field('Corpus', corpus)), own);
}

const ofTraining = ({ model, publish, minAccuracy }) => ({
  usual: field('Model name', input('model', { required: true, placeholder: 'pos', value: model })),
  rest: [
    field('Serve it', chooser('publish', [['yes', 'at once'], ['no', 'once promoted']], publish === false ? 'no' : 'yes')),
    field('Least held-out score', input('minAccuracy', { placeholder: 'none', value: minAccuracy })),
  ],
});

const ofTagging = ({ model, to, output, overwrite }, stored, formats) => ({
  usual: [
    field('Tag with', chooser('tagger', [['', 'choose a model'], ...stored.model], model, { required: true })),
    field('Write as', chooser('to', [['', 'it was read'], ...[...formats, 'parquet'].map(format => [format])], to)),
    field('Output address', input('output', { placeholder: 'a download', value: output })),
  ],
  rest: field('Overwrite outputs', input('overwrite', { type: 'checkbox', checked: overwrite })),
});
