// Jobs: the forms that add a corpus and start a job, and the list of jobs.
import { fill, h } from './dom.js';
import { count, time } from './format.js';
import { jobForm } from './job-form.js';
import { kindOf, modelOf } from './job-page.js';
import { paged } from './paged.js';
import { badge, card, heading, link, note, table } from './parts.js';
import { uploadForm } from './upload-form.js';

export async function jobsPage(_, signal) {
  const start = h('div');
  const offer = async corpus => fill(start, await jobForm({ corpus: corpus?.id }));
  const nothing = note('No jobs yet. Add a corpus, then start a job on it.');
  const [jobs, upload] = await Promise.all([paged(signal, 'Jobs', 'jobs', { draw, nothing }), uploadForm(offer), offer()]);
  return [
    heading('Jobs', 'Train a model, learn from raw text, or tag a corpus.'),
    h('div', { class: 'columns' }, card('Add a corpus', upload), card('Start a job', start)),
    jobs,
  ];
}

const draw = jobs => table('Jobs', jobs, {
  Job: job => link(`#/jobs/${job.id}`, `Job ${job.id}`),
  State: job => badge(job.state),
  Kind: kindOf,
  Model: modelOf,
  Pass: job => job.round,
  Shards: job => `${job.shardsDone} of ${job.shards}`,
  Tokens: job => count(job.tokens),
  Started: job => time(job.createdAt),
});
