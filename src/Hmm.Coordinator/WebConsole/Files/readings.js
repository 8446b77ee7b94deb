// Try it, for a model of readings: a table is pasted or opened, and its sequences are plotted by state.
import { post } from './api.js';
import { picture } from './explanation.js';
import { plural } from './format.js';
import { card, note } from './parts.js';

const mostPlots = 6;

/** `columns` are those that the model reads. */
export async function plotted(model, columns, text) {
  if (text.trim().split('\n').length < 2) {
    return note(`Paste or open a table above. Its header must have ${columns.join(', ')}.`);
  }

  const { sentences } = await post(`models/${model}/tag`, { text });
  const plots = sentences.slice(0, mostPlots).map(({ sequence, readings }) => card(
    [sequence === 'text' ? 'Readings' : sequence ?? 'Readings', ` · ${plural(readings.length, 'row')}`],
    picture(model, { sentence: { readings } }, 'Readings', 'The readings over time, coloured by state')));
  return [plots, sentences.length > mostPlots ? note(`These are the first ${mostPlots} of ${sentences.length}.`) : []];
}
