// The form that stores a corpus.
import { post } from './api.js';
import { fill, h } from './dom.js';
import { corpusName, plural } from './format.js';
import { field, form, input, note, select } from './parts.js';

export const formats = ['conllu', 'columns', 'slash', 'brackets', 'csv', 'jsonl', 'readings'].map(format => [format]);

/** `stored` is called with the new corpus. */
export function uploadForm(stored) {
  const files = h('input', { type: 'file', multiple: true, required: true });
  const name = input('name', { placeholder: 'the file’s' });
  const outcome = h('div', { role: 'status' });

  async function upload(fields) {
    const body = new FormData();
    [...files.files].forEach(file => body.append('file', file));
    fill(outcome);
    const corpus = await post(`corpora?${new URLSearchParams({ ...nameOf(files.files[0]), ...fields })}`, body);
    await stored(corpus);
    const size = `${plural(corpus.sentences, 'sentence')}, ${plural(corpus.tokens, 'token')}`;
    fill(outcome, h('p', { class: 'success' }, `Stored ${corpusName(corpus)}: ${size}.`), corpus.notes?.map(note));
  }

  return [
    form('Upload', upload,
      field('Files', files),
      h('div', { class: 'fields' },
        field('Name', name),
        field('Format', select('format', [['', 'recognise it'], ...formats, ['lines'], ['text']])),
        field('Tag column', input('column', { placeholder: 'recognise it' })),
        field('Encoding', input('encoding', { placeholder: 'recognise it' })))),
    outcome,
  ];
}

/** As much of a file's name as a corpus's name may hold. With none, the corpus goes by its id. */
function nameOf(file) {
  const name = file.name.split('.')[0].replace(/[^\w-]+/g, '-').replace(/^[_-]+/, '').slice(0, 100);
  return name ? { name } : {};
}
