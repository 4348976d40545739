/** What the Saxon thread is asked to do. */
export type Job =
  | { readonly kind: "compile"; readonly url: string; readonly text: string }
  | {
      readonly kind: "transform";
      readonly sef: string;
      readonly source: string;
      readonly sourceUrl: string;
      readonly params: Readonly<Record<string, string>>;
    };

export interface Fault {
  readonly message: string;
  /** The stylesheet module, by URL or by its last segment. */
  readonly module: string | undefined;
  readonly line: number | undefined;
}

/** What the thread says. It blocks after `read`, until it has a `Reply`. */
export type Notice =
  | { readonly kind: "read"; readonly url: string; readonly asXml: boolean }
  | { readonly kind: "message"; readonly text: string }
  | { readonly kind: "done"; readonly text: string; readonly method: string | undefined }
  | { readonly kind: "failed"; readonly fault: Fault };

export type Reply = { readonly text: string } | { readonly error: string };
