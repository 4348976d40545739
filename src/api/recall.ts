// What a front end needs to know whether an earlier result still holds.

export { Ledger, type LedgerEntry } from "../load/ledger.js";
export { recheck } from "../load/recheck.js";
