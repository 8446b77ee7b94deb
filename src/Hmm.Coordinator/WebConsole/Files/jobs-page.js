// Jobs: the forms that upload a corpus and start a job, and the latest jobs.
import { get } from './api.js';
import { fill, h } from './dom.js';
import { count, time } from './format.js';
import { jobForm } from './job-form.js';
import { kindOf, modelOf } from './job-page.js';
import { live } from './live.js';
import { badge, card, empty, heading, link, table } from './parts.js';
import { uploadForm } from './upload-form.js';

export async function jobsPage(_, signal) {
  const start = h('div');
  async function offer(corpus) {
    const [corpora, models] = await Promise.all([get('corpora'), get('models')]);
    fill(start, jobForm(corpora, models, corpus));
  }

  const [jobs] = await Promise.all([live(signal, () => get('jobs'), list), offer()]);
  return [
    heading('Jobs', 'Train a model, learn one from untagged text, or tag a corpus.'),
    h('div', { class: 'columns' }, card('Upload a corpus', uploadForm(offer)), card('Start a job', start)),
    jobs,
  ];
}

const list = jobs => jobs.length === 0
  ? empty('No jobs yet', 'Upload a corpus, then start a job on it.')
  : card('Latest jobs', table('Latest jobs', jobs, {
    Job: job => link(`#/jobs/${job.id}`, `Job ${job.id}`),
    State: job => badge(job.state),
    Kind: kindOf,
    Model: modelOf,
    Pass: job => job.round,
    Shards: job => `${job.shardsDone} of ${job.shards}`,
    Tokens: job => count(job.tokens),
    Started: job => time(job.createdAt),
  }));
