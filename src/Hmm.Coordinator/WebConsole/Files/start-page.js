// The form that starts a job, filled in from an earlier job or with a corpus.
import { get } from './api.js';
import { jobForm } from './job-form.js';
import { card, heading } from './parts.js';

export async function againPage(id) {
  const [job, request] = await Promise.all([get(`jobs/${id}`), get(`jobs/${id}/request`)]);
  return [
    heading(`Start job ${job.id} again`, 'Change what you like. It becomes a new job.'),
    card(null, await jobForm(request, job.kind)),
  ];
}

export const startPage = async corpus => [
  heading('Start a job', 'Train a model, learn from raw text, or tag the corpus.'),
  card(null, await jobForm({ corpus })),
];
