// The size of the first load, with brotli.
import { BUDGET_BYTES, measureFirstLoad } from "../tests/support/first-load.js";

const { total } = await measureFirstLoad();
const columns = [
  "First load: wasm, script and styles",
  `${(total / 1000).toFixed(1)} KB with brotli`,
  "no peer",
  `${(total / BUDGET_BYTES).toFixed(2)} of the budget`,
  `${BUDGET_BYTES / 1000} KB`,
  total <= BUDGET_BYTES ? "met" : "MISSED",
];
console.log(columns.join(" | "));
