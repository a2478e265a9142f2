import '@fontsource-variable/inter';
import './style.css';

export const metadata = { title: 'Faraway cabins' };

export default function Layout({ children }) {
  return (
    <html lang="en">
      <body>
        <header>Faraway</header>
        <main>{children}</main>
      </body>
    </html>
  );
}
