import { parse } from '@babel/parser';
import type { Node } from '@babel/types';
import { InputError, messageOf } from '../../util/errors.js';
import { readText } from '../../util/text.js';

/** The files that have been parsed, so that any node can be traced to its text. */
export class Sources {
  private readonly texts = new Map<string, string>();

  parse(file: string): Node[] {
    const text = file.endsWith('.json') ? `export default ${readText(file)}` : readText(file);
    this.texts.set(file, text);
    try {
      const { program } = parse(text, {
        sourceFilename: file,
        sourceType: 'unambiguous',
        allowAwaitOutsideFunction: true,
        plugins: [
          'typescript',
          'decorators',
          'deprecatedImportAssert',
          ...(file.endsWith('ts') ? [] : ['jsx' as const]),
        ],
      });
      return program.body as Node[];
    } catch (error) {
      throw new InputError(`This is not valid JavaScript or TypeScript: ${messageOf(error)}`, {
        at: { file, line: (error as { loc?: { line: number } }).loc?.line },
        fix: 'Correct it. With `playwright codegen`, choose a Node.js target.',
      });
    }
  }

  sourceText({ loc, start, end }: Node): string {
    return this.texts.get(loc!.filename)!.slice(start!, end!);
  }

  quote(node: Node): { file: string; line: number; text: string } {
    return { file: node.loc!.filename, line: node.loc!.start.line, text: this.sourceText(node) };
  }
}
