write-the-rule:
  start: /
  setup:
    - wait: { text: 1 of 3 tests pass }
  steps:
    - selectText: // add up the cart
      at: select the placeholder
    - write: "for (const item of items) {\n    sum += item.price * item.count;\n  }"
      at: write the loop
    - wait: { text: 2 of 3 tests pass }
      at: one more

fix-the-rate:
  steps:
    - selectText: '0.15'
      at: pick the old one
    - paste: { css: .monaco-editor }
      text: '0.2'
      at: paste the new one
    - wait: { text: 3 of 3 tests pass }
      at: every test
