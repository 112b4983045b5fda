const js = require('@eslint/js');
const globals = require('globals');

// What the workbench's modules take from the viewer's script.
const viewer = { byId: 'readonly', draw: 'readonly', element: 'readonly', readSentences: 'readonly', Viewer: 'readonly' };

module.exports = [
  { ignores: ['**/target/'] },
  js.configs.recommended,
  {
    rules: {
      eqeqeq: 'error',
      'no-var': 'error',
      'prefer-const': 'error',
      // Users' words must stay text.
      'no-restricted-properties': ['error', ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map(property => ({ property }))],
    },
  },
  { files: ['src/tools/**/*.js'], languageOptions: { sourceType: 'script', globals: globals.browser } },
  { files: ['src/workbench/**/*.js'], languageOptions: { globals: { ...globals.browser, ...viewer } } },
  // Some functions of the tests run in the browser.
  { files: ['tests/**/*.mjs', '.ci/**/*.cjs'], languageOptions: { globals: { ...globals.node, document: 'readonly' } } },
];
