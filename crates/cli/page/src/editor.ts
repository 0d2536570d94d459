// The SQL editor.

import {
  acceptCompletion,
  autocompletion,
  type Completion,
  type CompletionContext,
  closeBrackets,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { PostgreSQL, sql } from "@codemirror/lang-sql";
import { bracketMatching, defaultHighlightStyle, syntaxHighlighting, syntaxTree } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { Compartment, Prec } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { byId } from "./dom";

export interface Names {
  /** The name and the type of each column. */
  tables: Record<string, [string, string][]>;
  /** The name, the arguments and the comment of each. */
  functions: [string, string, string | null][];
}

/** Our functions, and the columns of the tables that the statement names. */
function bareNames({ tables, functions }: Names, context: CompletionContext) {
  const word = context.matchBefore(/\.?\w*/);
  const isText = /String|Comment/.test(syntaxTree(context.state).resolveInner(context.pos, -1).name);
  if (!word || word.text.startsWith(".") || isText || !(word.text || context.explicit)) return null;
  const words = new Set(context.state.doc.toString().toLowerCase().split(/\W+/));
  const columns = Object.entries(tables).flatMap(([table, own]) =>
    words.has(table) || table === "elements" ? own : [],
  );
  const options: Completion[] = [
    ...[...new Map(columns)].map(([label, detail]) => ({ label, detail, type: "property", boost: 2 })),
    ...functions.map(([label, takes, info]) => ({
      label,
      detail: `(${takes})`,
      info: info ?? undefined,
      type: "function",
      boost: 1,
    })),
  ];
  return { from: word.from, options, validFor: /^\w*$/ };
}

export class Editor {
  private readonly language = new Compartment();
  private readonly view: EditorView;

  constructor(text: string, onChange: (text: string) => void, onRun: () => void) {
    const run = () => {
      onRun();
      return true;
    };
    const extensions = [
      EditorView.cspNonce.of(byId<HTMLMetaElement>("nonce").content),
      EditorView.contentAttributes.of({ id: "sql", "aria-label": "SQL" }),
      EditorView.lineWrapping,
      EditorView.updateListener.of((update) => update.docChanged && onChange(update.state.doc.toString())),
      Prec.highest(
        keymap.of([
          { key: "Ctrl-Enter", run },
          { key: "Mod-Enter", run },
          { key: "Tab", run: acceptCompletion },
        ]),
      ),
      keymap.of([...defaultKeymap, ...historyKeymap]),
      [
        history(),
        lineNumbers(),
        bracketMatching(),
        closeBrackets(),
        autocompletion(),
        syntaxHighlighting(defaultHighlightStyle),
      ],
      this.language.of(sql({ dialect: PostgreSQL })),
    ];
    this.view = new EditorView({ doc: text, extensions, parent: byId("editor") });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  set text(insert: string) {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert } });
  }

  complete(names: Names): void {
    const columns = (own: [string, string][]) => own.map(([label, detail]) => ({ label, detail, type: "property" }));
    const schema = Object.fromEntries(Object.entries(names.tables).map(([table, own]) => [table, columns(own)]));
    const own = PostgreSQL.language.data.of({
      autocomplete: (context: CompletionContext) => bareNames(names, context),
    });
    this.view.dispatch({
      effects: this.language.reconfigure([sql({ dialect: PostgreSQL, schema, upperCaseKeywords: true }), own]),
    });
  }

  /** Marks the word that begins after so many UTF-16 units. */
  markError(from: number, message: string): void {
    const to = Math.min(this.text.length, from + (/^[\w.]+/.exec(this.text.slice(from))?.[0].length ?? 1));
    const marked = setDiagnostics(this.view.state, [{ from: Math.min(from, to), to, severity: "error", message }]);
    this.view.dispatch(marked, { selection: { anchor: Math.min(from, to), head: to }, scrollIntoView: true });
    this.view.focus();
  }

  clearError(): void {
    this.view.dispatch(setDiagnostics(this.view.state, []));
  }
}
