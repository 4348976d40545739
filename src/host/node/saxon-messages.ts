import type { XsltOutcome } from "../../load/xslt-engine.js";

/** What the thread says. It blocks after `read`, until it has a `Reply`. */
export type Notice =
  | { readonly kind: "read"; readonly url: string; readonly asXml: boolean }
  | { readonly kind: "message"; readonly text: string }
  | XsltOutcome;

export type Reply = { readonly text: string } | { readonly error: string };
