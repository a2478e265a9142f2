find-an-order:
  start: /
  steps:
    - click: Total
      at: sort them
    - scroll: SO-4674
      at: scroll straight

change-it:
  steps:
    - dblclick: { text: '70', within: SO-4674 }
      at: open the quantity
    - write: '80'
      at: type a new one
    - press: Enter
    - click: SO-4862
      modifiers: [Shift]
      at: select a few more
    - wait: { text: '3 selected, worth $84,560' }
