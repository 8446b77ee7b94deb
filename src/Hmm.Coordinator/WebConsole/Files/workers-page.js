// Workers: who is alive, and how fast.
import { get } from './api.js';
import { count } from './format.js';
import { live } from './live.js';
import { badge, card, empty, facts, heading, table } from './parts.js';

export const workersPage = async (_, signal) => [
  heading('Workers', 'Workers take shards from the queue. They may come and go while a job runs.'),
  await live(signal, () => get('workers'), workers => workers.length === 0 ? nobody() : roll(workers)),
];

const nobody = () =>
  empty('No worker is alive', 'Jobs wait until there is one. Run hmm worker with this cluster’s database and broker.');

function roll(workers) {
  const total = field => count(workers.reduce((sum, worker) => sum + worker[field], 0));
  return [
    card(null, facts({
      Workers: count(workers.length),
      Threads: total('threads'),
      'Tasks now': total('tasks'),
      'Tokens a second': total('tokensPerSecond'),
    })),
    card(null, table('Workers', workers, {
      Worker: worker => worker.name,
      State: worker => badge(worker.tasks > 0 ? 'running' : 'idle'),
      Threads: worker => worker.threads,
      'Tokens a second': worker => count(worker.tokensPerSecond),
      'Tokens so far': worker => count(worker.tokens),
      'Last heard': worker => new Date(worker.seenAt).toLocaleTimeString(),
    })),
  ];
}
