// The form that stores a corpus: uploaded files, or the addresses of files that stay where they lie.
import { post } from './api.js';
import { fill, h } from './dom.js';
import { corpusName, corpusSize } from './format.js';
import { declaredOptions, optionFields } from './option-fields.js';
import { field, form, input, note } from './parts.js';

/** `stored` is called with the new corpus. */
export async function uploadForm(stored) {
  const files = h('input', { type: 'file', multiple: true });
  const options = optionFields((await declaredOptions()).corpus, ['format', 'column', 'textColumn']);
  const outcome = h('div', { role: 'status' });

  async function store({ address, skipInvalid, ...fields }) {
    if (!address === (files.files.length === 0)) {
      throw new Error('Either choose some files, or give an address.');
    }

    fill(outcome);
    const query = new URLSearchParams({ ...fields, ...skipInvalid && { skipInvalid: true } });
    const corpus = await (address
      ? post(`corpora/in-place?${query}`, { addresses: [address.trim()] })
      : upload([...files.files], query));
    await stored(corpus);
    const name = corpusName({ ...corpus, firstFiles: [address ?? files.files[0].name] });
    fill(outcome, h('p', { class: 'success' }, `Stored ${name}: ${corpusSize(corpus)}.`), corpus.notes?.map(note));
  }

  return [
    form('Add', store,
      field('Files', files),
      field('Or their address', input('address', { placeholder: 's3://bucket/folder/ or file:///folder/' })),
      h('div', { class: 'fields' }, field('Name', input('name', { placeholder: 'the file’s' })), options.usual),
      options.rest()),
    outcome,
  ];
}

function upload(files, query) {
  const body = new FormData();
  // In the order of their names, brat's annotations come before their texts.
  const brat = files.some(file => file.name.endsWith('.ann'));
  files.sort((a, b) => brat && (a.name < b.name ? -1 : 1)).forEach(file => body.append('file', file));
  return post(`corpora?${new URLSearchParams({ ...nameOf(files[0]), ...Object.fromEntries(query) })}`, body);
}

/** As much of a file's name as a corpus's name may hold. With none, the corpus goes by its file's. */
function nameOf(file) {
  const name = file.name.split('.')[0].replace(/[^\w-]+/g, '-').replace(/^[_-]+/, '').slice(0, 100);
  return name ? { name } : {};
}
