// Models: each name with the version that it stands for, and the form that adds a model from a file.
import { post } from './api.js';
import { h } from './dom.js';
import { count, percent, time } from './format.js';
import { paged } from './paged.js';
import { card, empty, field, form, heading, input, link, note, table } from './parts.js';

export const noModels = () =>
  empty('No models yet', 'Add a tagged corpus and train on it.', link('#/jobs', 'Train a model', 'button primary'));

export const modelsPage = async (_, signal) => [
  heading('Models', 'Every training job adds a version. One version of each model is served.',
    link('#/compare', 'Compare two', 'button')),
  await paged(signal, 'Models', 'models', { draw, nothing: noModels() }),
  card('Add a model from a file', pushForm()),
];

const current = ({ versions, served }) => versions.find(({ version }) => version === served) ?? versions[0];

const draw = models => table('Models', models, {
  Model: model => link(`#/models/${model.name}`, model.name),
  Served: model => model.served ? `version ${model.served}` : 'none',
  Versions: model => count(model.versions.length),
  Kind: model => current(model).kind,
  Tags: model => count(current(model).tags),
  'Dev score': model => percent(current(model).devScore, 2),
  Made: model => time(current(model).createdAt),
});

function pushForm() {
  const file = h('input', { type: 'file', required: true });
  async function push({ name }) {
    await post(`models/${encodeURIComponent(name)}/versions`, file.files[0]);
    location.hash = `#/models/${name}`;
  }

  return form('Add', push,
    note('A model file, such as a network that hmm import made; an HMM in JSON; or word vectors as text.'),
    field('Model file', file),
    h('div', { class: 'fields' }, field('Name', input('name', { required: true, placeholder: 'ner' }))));
}
