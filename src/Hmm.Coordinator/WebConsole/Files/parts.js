// The pieces that the pages share.
import { h } from './dom.js';

export const heading = (title, lead, ...actions) =>
  h('div', { class: 'heading' },
    h('div', {}, h('h1', {}, title), h('p', { class: 'muted' }, lead)),
    h('div', { class: 'actions' }, actions));

export const card = (title, ...content) =>
  h('section', { class: 'card' }, title && h('h2', {}, title), content);

/** The server's messages have commands and options between backticks. */
export const withCode = text =>
  text.split?.(/`(hmm [^`]*|\w+)`/).map((part, i) => i % 2 ? h('code', {}, part) : part) ?? text;

export const empty = (title, advice, action) =>
  h('section', { class: 'card empty' }, h('h2', {}, title), h('p', { class: 'muted' }, withCode(advice)), action);

export const problem = text => h('p', { class: 'problem', role: 'alert' }, withCode(text));

export const note = text => h('p', { class: 'muted small' }, withCode(text));

export const badge = state => h('span', { class: `badge ${state}` }, state);

export const link = (href, text, style) => h('a', { href, class: style }, text);

export const facts = entries => h('dl', { class: 'facts' },
  Object.entries(entries).map(([name, value]) => h('div', {}, h('dt', {}, name), h('dd', {}, value))));

/** Something that may be wider than a phone, and can then be scrolled by keyboard too. */
export const scroller = (label, content) =>
  h('div', { class: 'scroller', role: 'region', 'aria-label': label, tabindex: 0 }, content);

/** `columns` maps each column's title to a function from a row to its cell. */
export const table = (label, rows, columns) => scroller(label, h('table', {},
  h('thead', {}, h('tr', {}, Object.keys(columns).map(title => h('th', { scope: 'col' }, title)))),
  h('tbody', {}, rows.map(row => h('tr', {}, Object.values(columns).map(cell => h('td', {}, cell(row))))))));

export const field = (label, control) => h('label', { class: 'field' }, h('span', {}, label), control);

export const input = (name, attributes) => h('input', { name, autocomplete: 'off', ...attributes });

export const options = choices => choices.map(([value, text]) => h('option', { value }, text ?? value));

export const select = (name, choices, attributes) => h('select', { name, ...attributes }, options(choices));

export function button(text, action, style) {
  const element = h('button', { type: 'button', class: style, onclick: () => attempt(element, action) }, text);
  return element;
}

/** A form whose action is given its fields, less the empty and the disabled ones. */
export function form(verb, action, ...content) {
  const submit = h('button', { class: 'primary' }, verb);
  const element = h('form', {}, content, h('div', { class: 'actions' }, submit));
  element.addEventListener('submit', event => {
    event.preventDefault();
    const fields = [...new FormData(element)].filter(([, value]) => value !== '');
    attempt(submit, () => action(Object.fromEntries(fields)));
  });
  return element;
}

/** Runs a control's action, one at a time, and shows why it failed near the control. */
async function attempt(control, action) {
  if (control.ariaBusy) {
    return;
  }

  const place = control.closest('form, .card, .heading');
  place.querySelector(':scope > .problem')?.remove();
  control.ariaBusy = 'true';
  try {
    await action();
  } catch (error) {
    place.append(problem(error.message));
  } finally {
    control.ariaBusy = null;
  }
}
