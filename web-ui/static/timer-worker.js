// The session's alarm clock. Browsers slow a hidden page's timers to one a minute, but not a worker's.

/** @type {ReturnType<typeof setTimeout> | undefined} */
let alarm;

// Each message replaces the alarm: it is a delay in milliseconds.
addEventListener("message", (/** @type {MessageEvent<number>} */ { data: delay }) => {
  clearTimeout(alarm);
  alarm = setTimeout(() => postMessage(null), delay);
});
