// Models: each name, and the version that it stands for.
import { get } from './api.js';
import { count, percent, time } from './format.js';
import { live } from './live.js';
import { card, empty, heading, link, table } from './parts.js';

export const noModels = () =>
  empty('No models yet', 'Upload a tagged corpus and train on it.', link('#/jobs', 'Train a model', 'button primary'));

export const modelsPage = async (_, signal) => [
  heading('Models', 'Every training job adds a version. One version of each model is served.'),
  await live(signal, () => get('models'), models => models.length === 0 ? noModels() : list(models)),
];

const current = ({ versions, served }) => versions.find(({ version }) => version === served) ?? versions[0];

const list = models => card(null, table('Models', models, {
  Model: model => link(`#/models/${model.name}`, model.name),
  Served: model => model.served ? `version ${model.served}` : 'none',
  Versions: model => count(model.versions.length),
  Kind: model => current(model).kind,
  Tags: model => count(current(model).tags),
  'Dev score': model => percent(current(model).devScore, 2),
  Made: model => time(current(model).createdAt),
}));
