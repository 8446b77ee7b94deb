// Fields for the options that the library declares, so that a new option is in the console with no change here.
import { h } from './dom.js';
import { field, input, select } from './parts.js';

const labels = {
  observe: 'Columns of readings', iterations: 'Most iterations', shardSize: 'Tokens in a shard', from: 'Start from',
  dev: 'Held-out corpus', untagged: 'Text for the teacher', prefix: 'Prefix of added fields', column: 'Tag column',
  nbest: 'Likeliest sequences', addK: 'Add K',
};

const labelOf = name =>
  labels[name] ?? name[0].toUpperCase() + name.slice(1).replace(/[A-Z]/g, letter => ` ${letter.toLowerCase()}`);

const items = text => text.split(',').map(item => item.trim());

function number(text) {
  if (text === '' || !Number.isFinite(Number(text))) {
    throw new Error(`${text} is no number.`);
  }

  return Number(text);
}

/** For each shape of option, how its field's text becomes JSON. The others stay text. */
const readers = {
  switch: () => true,
  number,
  numbers: text => items(text).map(number),
  texts: items,
  json: JSON.parse,
};

let declared;

/** For each kind of job, and for a corpus, its options: each a name, a shape, a line of help and any choices. */
export async function declaredOptions() {
  declared ??= await (await fetch('console/options.json')).json();
  return declared;
}

/** `stored` has the choices of the shapes model and corpus. `value` is the option's JSON, if it has one already. */
export function optionField({ name, shape, help, choices }, stored, value) {
  const among = choices?.map(choice => [choice]) ?? stored?.[shape];
  const control = among ? chooser(name, [['', choices ? 'default' : 'none'], ...among], value)
    : shape === 'switch' ? input(name, { type: 'checkbox', checked: value })
    : shape === 'json' ? h('textarea', { name, rows: 1, placeholder: 'JSON' }, value && JSON.stringify(value))
    : input(name, { placeholder: 'default', value: value || value === 0 ? `${value}` : null });
  control.title = help.replaceAll('`', '');
  return field(labelOf(name), control);
}

/** A select that starts at `value`, even if that is none of its choices, as an earlier version of a model is not. */
export function chooser(name, choices, value, attributes) {
  const control = select(name, value && !choices.some(([own]) => own === value) ? [...choices, [value]] : choices,
    attributes);
  control.value = value ?? control.value;
  return control;
}

/** The JSON of those options that have been given, from a form's fields. */
export const valuesOf = (options, fields) => Object.fromEntries(options
  .filter(({ name }) => name in fields)
  .map(({ name, shape }) => {
    try {
      return [name, (readers[shape] ?? String)(fields[name])];
    } catch (error) {
      throw new Error(`${labelOf(name)}: ${error.message}`);
    }
  }));

/** The usual fields, in their order, and the rest behind a summary, which starts open if any of them has a value. */
export function optionFields(options, usual, stored, values = {}) {
  const fieldOf = option => optionField(option, stored, values[option.name]);
  const rest = options.filter(({ name }) => !usual.includes(name));
  return {
    usual: usual.flatMap(name => options.filter(option => option.name === name)).map(fieldOf),
    rest: (...others) => h('details', { open: rest.some(({ name }) => values[name]) || Boolean(values.column) },
      h('summary', {}, 'More options'), h('div', { class: 'fields' }, others, rest.map(fieldOf))),
  };
}
