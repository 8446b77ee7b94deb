// Shows the page that the address names. A page is a function of its argument and a signal that fires on leaving it.
import { apiKey, Problem } from './api.js';
import { comparePage } from './compare-page.js';
import { corporaPage } from './corpora-page.js';
import { h } from './dom.js';
import { jobPage } from './job-page.js';
import { jobsPage } from './jobs-page.js';
import { keyPage } from './key-page.js';
import { modelPage } from './model-page.js';
import { modelsPage } from './models-page.js';
import { button, empty, link } from './parts.js';
import { againPage, startPage } from './start-page.js';
import { tryPage } from './try-page.js';
import { workersPage } from './workers-page.js';

const sections = {
  try: { title: 'Try it', all: tryPage, one: tryPage },
  jobs: { title: 'Jobs', all: jobsPage, one: jobPage },
  again: { title: 'Jobs', all: jobsPage, one: againPage, tab: 'jobs' },
  corpora: { title: 'Corpora', all: corporaPage, one: startPage },
  compare: { title: 'Compare', all: comparePage, one: comparePage, tab: 'models' },
  models: { title: 'Models', all: modelsPage, one: modelPage },
  workers: { title: 'Workers', all: workersPage, one: workersPage },
};

const main = document.querySelector('main');
const forget = document.querySelector('#forget');
let visit = new AbortController();

async function show(page, argument) {
  visit.abort();
  visit = new AbortController();
  const { signal } = visit;
  forget.hidden = !apiKey.get();
  const content = await page(argument, signal).catch(failure);
  if (!signal.aborted) {
    main.replaceChildren(h('div', { class: 'page' }, content));
    (main.querySelector('[autofocus]') ?? main).focus({ preventScroll: true });
  }
}

function failure(error) {
  const [, section] = location.hash.split('/');
  return error instanceof Problem && error.status === 404
    ? empty('Not found', error.message, link(`#/${section}`, 'See what there is', 'button'))
    : empty('This page could not be shown', error.message, button('Try again', route));
}

function route() {
  const [, path, argument] = location.hash.split('/');
  const name = Object.hasOwn(sections, path) ? path : 'try';
  document.title = `${sections[name].title} · Hmm`;
  for (const tab of document.querySelectorAll('nav a')) {
    tab.ariaCurrent = tab.hash === `#/${sections[name].tab ?? name}` ? 'page' : null;
  }

  scrollTo(0, 0);
  return show(argument ? sections[name].one : sections[name].all, argument);
}

forget.addEventListener('click', () => {
  apiKey.forget();
  route();
});
addEventListener('keyrefused', () => show(keyPage, route));
addEventListener('hashchange', route);
route();
