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
    // In the order of their names, brat's annotations come before their texts.
    const brat = [...files.files].some(file => file.name.endsWith('.ann'));
    [...files.files].sort((a, b) => brat && (a.name < b.name ? -1 : 1)).forEach(file => body.append('file', file));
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
        field('Format', select('format', [['', 'recognise it'], ...formats, ['documents'], ['records'], ['vertical'], ['lines'], ['text']])),
        field('Tag column', input('column', { placeholder: 'recognise it' })),
        field('Word column', input('wordColumn', { placeholder: 'recognise it' })),
        field('Text column', input('textColumn', { placeholder: 'text' })),
        field('Sequence column', input('sequenceColumn', { placeholder: 'recognise it' })),
        field('Encoding', input('encoding', { placeholder: 'recognise it' })))),
    outcome,
  ];
}

/** As much of a file's name as a corpus's name may hold. With none, the corpus goes by its id. */
function nameOf(file) {
  const name = file.name.split('.')[0].replace(/[^\w-]+/g, '-').replace(/^[_-]+/, '').slice(0, 100);
  return name ? { name } : {};
}
