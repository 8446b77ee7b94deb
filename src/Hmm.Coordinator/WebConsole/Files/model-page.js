// One model: its versions, and the origin and transitions of the one that is chosen.
import { download, get, post } from './api.js';
import { fill, h } from './dom.js';
import { corpusName, count, percent, size, time } from './format.js';
import { heatMap } from './heat-map.js';
import { live } from './live.js';
import { badge, button, card, heading, link, note, table } from './parts.js';

const withoutTransitions = ['vectors', 'network', 'encoder'];

/** `reference` is pos, or pos@3 for the transitions of a version that is not being served. */
export async function modelPage(reference, signal) {
  const [name, wanted] = reference.split('@');
  const corpora = new Map((await get('corpora')).map(corpus => [corpus.id, corpusName(corpus)]));
  return live(signal, () => get(`models/${name}`), model => {
    const number = Number(wanted ?? model.served ?? model.versions[0].version);
    const chosen = `${model.name}@${number}`;
    const { kind, teacher, modelLabelled } = model.versions.find(({ version }) => version === number) ?? {};
    const hasEarlier = model.versions.some(({ version }) => version < model.served);
    return [
      heading(model.name, model.served ? `Version ${model.served} is served.` : 'No version is served yet.',
        hasEarlier && button('Roll back', () => post(`models/${name}/rollback`)),
        link(`#/compare/${name}`, 'Compare', 'button'),
        button('Download', () => download(`models/${chosen}/file`, `${chosen.replace('@', '-')}.hmm`)),
        link(`#/try/${chosen}`, 'Try this model', 'button primary')),
      card('Versions', versions(model, corpora), modelLabelled &&
        note(`Part of the data of ${chosen} is model-labelled: ${modelLabelled}${teacher ? `, ${teacher}` : ''}.`)),
      !withoutTransitions.includes(kind) && card(`Transitions of ${chosen}`, transitions(chosen)),
    ];
  });
}

const versions = ({ name, served, versions }, corpora) => table('Versions', versions, {
  Version: ({ version }) => link(`#/models/${name}@${version}`, `${name}@${version}`),
  Status: ({ version }) => version === served
    ? badge('served')
    : button('Promote', () => post(`models/${name}@${version}/promote`), 'slim'),
  Kind: v => v.kind,
  Tags: v => count(v.tags),
  'Dev score': v => percent(v.devScore, 2),
  Corpus: v => corpora.get(v.corpus) ?? v.corpus?.slice(0, 12) ?? '–',
  Options: v => h('span', { class: 'options' }, describe(v.options ?? {})),
  Size: v => size(v.bytes),
  Made: v => [time(v.createdAt), ' · ', v.job ? link(`#/jobs/${v.job}`, `job ${v.job}`) : 'pushed'],
});

/** The options that were set. A dictionary or a word list is too long to show, so it is only named. */
const describe = options => Object.entries(options)
  .filter(([, value]) => value !== false)
  .map(([name, value]) => value === true || value.constructor === Object ? name : `${name} ${value}`)
  .join(', ') || '–';

function transitions(version) {
  const place = h('div', { class: 'page' });
  get(`models/${version}/transitions`)
    .then(heatMap, error => note(error.message))
    .then(content => fill(place, content));
  return place;
}
