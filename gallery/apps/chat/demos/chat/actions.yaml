ask:
  start: /
  steps:
    - type: Ask anything
      text: What do customers want most?
      at: ask your question
    - click: Send
      at: send it
    - wait: { text: Answer complete }
      at: clear answer

share-it:
  steps:
    - click: Copy
      at: copy it
    - wait: { text: Copied 55 words }
