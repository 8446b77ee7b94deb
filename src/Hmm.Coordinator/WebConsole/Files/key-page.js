// Asks for the API key, in place of whichever page was refused.
import { apiKey } from './api.js';
import { h } from './dom.js';
import { card, field, form, input, problem } from './parts.js';

export async function keyPage(proceed) {
  const key = input('key', { type: 'password', required: true, autofocus: true, pattern: '\\s*[!-~]+\\s*' });
  function unlock(fields) {
    apiKey.set(fields.key.trim());
    return proceed();
  }

  return h('div', { class: 'narrow' }, card('This server needs its key',
    h('p', { class: 'muted' }, 'Give the HMM_API_KEY that it was started with. It is kept until you close this tab.'),
    apiKey.get() && problem('That is not the server’s full key. Check it, and try again.'),
    form('Unlock', unlock, field('API key', key))));
}
