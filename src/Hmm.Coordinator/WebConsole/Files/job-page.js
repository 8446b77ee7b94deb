// One job, as it runs: its shards, its curve and its workers.
import { download, get, post, send } from './api.js';
import { curve } from './curve.js';
import { fill, h } from './dom.js';
import { count, decimal, duration, percent, size, time } from './format.js';
import { live } from './live.js';
import { badge, button, card, facts, heading, link, note, problem, table, withCode } from './parts.js';

const mostSquares = 120;
const previewBytes = 4000;

export const kindOf = job => ({ train: 'Training', em: 'Baum-Welch', vectors: 'Vectors', tag: 'Tagging' })[job.kind];

export const modelOf = job => job.version ? `${job.model}@${job.version}` : job.model;

export function jobPage(id, signal) {
  return live(signal, () => get(`jobs/${id}`), job => [
    heading([`Job ${job.id} `, badge(job.state)], `${kindOf(job)} · ${modelOf(job)}`, actions(job)),
    job.error && problem(job.error),
    job.notes && card('Notes and warnings', h('ul', { class: 'notes' }, job.notes.map(line => h('li', {}, withCode(line))))),
    card('Progress', progress(job)),
    job.kind === 'tag' && job.state === 'succeeded' && !job.output && card('Tagged text', preview(job)),
    likelihood(job.rounds ?? []),
    job.workers?.length > 0 && card('Who did the work', table('Who did the work', job.workers, {
      Worker: share => share.worker,
      Shards: share => count(share.shards),
      'Sums and updates': share => count(share.reductions),
      Seconds: share => decimal(share.seconds),
    })),
    job.rounds?.length > 0 && card('Rounds', table('Rounds', job.rounds.toReversed(), {
      Pass: round => round.round,
      Stage: ({ stage, iteration }) => `${stage} ${iteration ?? ''}`,
      [measure(job.rounds).title]: round => decimal(measure(job.rounds).of(round)),
      'Dev score': round => percent(round.devScore, 2),
      Note: round => round.note,
    })),
  ]);
}

function actions(job) {
  const path = `jobs/${job.id}`;
  if (job.state === 'queued' || job.state === 'running') {
    return button('Cancel', () => post(`${path}/cancel`));
  }

  const again = link(`#/again/${job.id}`, 'Change and start again', 'button');
  if (job.state !== 'succeeded') {
    return [again, button('Retry', () => post(`${path}/retry`), 'primary')];
  }

  const file = job.kind === 'tag' ? `job-${job.id}.txt` : `${job.model}-${job.version}.hmm`;
  return [
    again,
    !job.output && button('Download', () => download(`${path}/result`, file)),
    job.kind !== 'tag' && link(`#/try/${modelOf(job)}`, 'Try this model', 'button primary'),
  ];
}

const progress = job => [
  facts({
    Pass: job.round,
    Shards: `${count(job.shardsDone)} of ${count(job.shards)}`,
    Tokens: count(job.tokens),
    ...job.bytes > 0 && { Read: `${size(job.bytesDone ?? 0)} of ${size(job.bytes)}` },
    ...job.tokensPerSecond > 0 && { 'Tokens a second': count(Math.round(job.tokensPerSecond)) },
    ...job.secondsLeft > 0 && { 'Time left': duration(0, Math.ceil(job.secondsLeft) * 1000) },
    ...job.output && { Output: job.output },
    Started: time(job.createdAt),
    Took: job.finishedAt ? duration(job.createdAt, job.finishedAt) : '–',
  }),
  shards(job),
  job.waiting && note(job.waiting),
  job.running?.length > 0 && note(job.running.map(({ task, worker }) => `${task} on ${worker}`).join(' · ')),
];

/** A square for each shard of this round, or for each few if there are very many. */
function shards({ shards, shardsDone }) {
  const length = Math.min(shards, mostSquares);
  const square = (_, i) => h('i', { class: (i + 1) * shards <= shardsDone * length && 'done' });
  const range = { 'aria-label': 'Shards done', 'aria-valuenow': shardsDone, 'aria-valuemax': shards };
  return h('div', { class: 'shards', role: 'progressbar', ...range }, Array.from({ length }, square));
}

/** What training raises. Where that has a penalty or a prior, the likelihood alone may well fall. */
const measure = rounds =>
  rounds.some(round => round.objective !== undefined)
    ? { title: 'Objective', of: round => round.objective }
    : { title: 'Log-likelihood', of: round => round.logLikelihood };

/** Only the latest start is drawn, as the likelihoods of different ones cannot be compared. */
function likelihood(rounds) {
  const { title, of } = measure(rounds);
  const scored = rounds.filter(round => of(round) !== undefined);
  const points = scored.slice(Math.max(0, scored.findLastIndex(round => round.iteration === 0)))
    .map(round => [round.iteration, of(round)]);
  return points.length > 1 && card(title, curve(points, 'round'));
}

/** The start of the output. The rest is never fetched. */
function preview(job) {
  const text = h('pre', { tabindex: 0 });
  async function read() {
    const answer = await send('GET', `jobs/${job.id}/result`);
    const reader = answer.body.getReader();
    const { value } = await reader.read();
    const start = new TextDecoder().decode(value?.subarray(0, previewBytes), { stream: true });
    fill(text, answer.headers.get('Content-Type')?.includes('parquet') ? 'A Parquet file.' : start);
    await reader.cancel();
  }

  read().catch(error => fill(text, error.message));
  return [text, note('This is how it starts. Download gives all of it.')];
}
