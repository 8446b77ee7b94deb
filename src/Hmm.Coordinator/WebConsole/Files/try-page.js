// Try it: tags what is typed, and explains one sentence of it.
import { get, post, Problem } from './api.js';
import { fill, h } from './dom.js';
import { explanation } from './explanation.js';
import { noModels } from './models-page.js';
import { neighbours } from './neighbours.js';
import { card, field, heading, note, options, problem, select } from './parts.js';
import { plotted } from './readings.js';
import { taggedSentence } from './tagged-sentence.js';

const pause = 250;
const example = 'Maria Okafor will back the plan in Bergen.';
let typed = example;

/** `wanted` is the model to start with, as pos or pos@3. */
export async function tryPage(wanted) {
  const models = await get('models');
  if (models.length === 0) {
    return [heading('Try it', 'Type some text, and see how a model tags it.'), noModels()];
  }

  const [name, number] = wanted?.split('@') ?? [];
  const found = models.find(candidate => candidate.name === name);
  if (wanted && !found?.versions.some(({ version }) => number === undefined || version === Number(number))) {
    throw new Problem(404, `There is no model ${wanted}.`);
  }

  const model = select('model', models.map(({ name }) => [name]));
  const version = select('version', []);
  const text = h('textarea', { rows: 3, autofocus: true, spellcheck: 'false' }, typed);
  const file = h('input', { type: 'file' });
  const opener = field('Or open a document or a table', file);
  opener.classList.add('opener');
  const result = h('div', { class: 'page' });
  const observed = new Map();
  let [timer, latest, offered] = [0, 0, example];

  function listVersions(number) {
    const { versions, served } = models.find(({ name }) => name === model.value);
    const describe = v => `${v.version} · ${v.kind}${v.version === served ? ' · served' : ''}`;
    fill(version, options(versions.map(v => [v.version, describe(v)])));
    version.value = versions.some(v => v.version === number) ? number : served ?? versions[0].version;
  }

  async function answer(name) {
    const { versions } = models.find(candidate => candidate.name === model.value);
    if (versions.find(v => v.version === Number(version.value)).kind === 'vectors') {
      return neighbours(name, text.value);
    }

    if (!observed.has(name)) {
      observed.set(name, (await get(`models/${name}/transitions`).catch(() => ({}))).observe);
    }

    const columns = observed.get(name);
    if (text.value === offered) {
      text.value = offered = columns ? `${columns.join(',')}\n` : example;
    }

    return columns ? plotted(name, columns, text.value) : tagged(name, text.value);
  }

  async function tag() {
    const request = ++latest;
    const content = await answer(`${model.value}@${version.value}`).catch(error => problem(error.message));
    if (request === latest) {
      fill(result, content);
    }
  }

  model.addEventListener('change', () => {
    listVersions();
    tag();
  });
  version.addEventListener('change', tag);
  file.addEventListener('change', async () => {
    text.value = await file.files[0]?.text() ?? text.value;
    tag();
  });
  text.addEventListener('input', () => {
    typed = text.value;
    clearTimeout(timer);
    timer = setTimeout(tag, pause);
  });

  model.selectedIndex = Math.max(0, models.indexOf(found));
  listVersions(Number(number));
  tag();
  return [
    heading('Try it', 'Type some text, and see how a model tags it.'),
    card(null, h('div', { class: 'fields' }, field('Model', model), field('Version', version)),
      field('Text', text), opener),
    result,
  ];
}

async function tagged(model, text) {
  const { sentences } = text.trim()
    ? await post(`models/${model}/tag`, { text, marginals: true, nbest: 5 })
    : { sentences: [] };
  if (sentences.length === 0) {
    return note('Type a sentence above. It is tagged as you type.');
  }

  const details = h('div', { class: 'page' });
  const views = sentences.map((sentence, index) => taggedSentence(sentence, token => choose(index, token)));
  function choose(index, token) {
    views.forEach((view, other) => view.mark(other === index ? token : -1));
    fill(details, explanation(model, sentences[index], token));
  }

  const confidence = sentences[0].tags.map((tag, token) => sentences[0].marginals[token][tag]);
  choose(0, Math.max(0, confidence.indexOf(Math.min(...confidence))));
  const hint = note('The bar under a tag is its probability. Choose a word to see what else it might be.');
  return [card('Tags', views.map(view => view.element), hint), details];
}
