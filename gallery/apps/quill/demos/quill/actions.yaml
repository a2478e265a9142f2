polish-the-draft:
  start: /
  steps:
    - selectText: twice as fast
      at: select your best news
    - click: Bold
      at: make it bold
    - click: Comments on attachments
      at: go to the end
    - write: "\nDark mode (at last)"
      at: add one more

link-and-publish:
  steps:
    - selectText: upgrade guide
      at: choose a few words
    - click: Link
      at: add a link
    - paste: { css: .ql-tooltip input }
      text: https://example.com/upgrade
      at: paste the address
    - press: Enter
    - click: Publish
      at: publish
    - wait: { text: 'Published with 3 bullets, “twice as fast” in bold, a link to https://example.com/upgrade' }
