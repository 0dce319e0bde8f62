/** Gives a function that asks for `work`. Runs never overlap and keep `restMs` apart, and the last request is met. */
export function refresher(work, restMs) {
  let [wanted, busy] = [false, false];
  return async () => {
    wanted = true;
    if (busy) return;
    busy = true;
    try {
      while (wanted) {
        wanted = false;
        await work();
        await new Promise((resolve) => setTimeout(resolve, restMs));
      }
    } finally {
      busy = false;
    }
  };
}
