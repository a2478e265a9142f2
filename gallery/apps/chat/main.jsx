import '@fontsource-variable/inter';
import { useChat } from '@ai-sdk/react';
import { useState } from 'react';
import { createRoot } from 'react-dom/client';
import Markdown from 'react-markdown';

const readText = (message) => message.parts.map((part) => part.text ?? '').join('');

function CopyButton({ text }) {
  const [copied, setCopied] = useState('');
  async function copy() {
    await navigator.clipboard.writeText(text);
    setCopied(await navigator.clipboard.readText());
  }
  return (
    <footer>
      <button onClick={copy}>Copy</button>
      <span role="status">{copied ? `Copied ${copied.split(/\s+/).length} words` : 'Answer complete'}</span>
    </footer>
  );
}

function Chat() {
  const { messages, sendMessage, status } = useChat();
  const [question, setQuestion] = useState('');
  function send(event) {
    event.preventDefault();
    void sendMessage({ text: question });
    setQuestion('');
  }
  return (
    <>
      <header>Support assistant</header>
      <main>
        {messages.length === 0 && <h1>What would you like to know?</h1>}
        {messages.map((message) => (
          <article key={message.id} className={message.role}>
            <Markdown>{readText(message)}</Markdown>
          </article>
        ))}
        {(status === 'submitted' || status === 'streaming') && (
          <footer>
            <span className="spinner" /> {status === 'submitted' ? 'Reading your tickets' : 'Writing'}
          </footer>
        )}
        {status === 'ready' && messages.length > 0 && <CopyButton text={readText(messages.at(-1))} />}
      </main>
      <form onSubmit={send}>
        <input placeholder="Ask anything" value={question} onChange={(event) => setQuestion(event.target.value)} />
        <button>Send</button>
      </form>
    </>
  );
}

createRoot(document.querySelector('#app')).render(<Chat />);
