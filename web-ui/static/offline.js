// Registers the service worker, and offers a new release when one has arrived.
// Nothing reloads unasked, because a reload ends the SMPP session.

function offerReload() {
  document.querySelector(".new-release")?.remove();
  const notice = document.createElement("div");
  notice.className = "notice note new-release";
  notice.setAttribute("role", "alert");
  notice.append(
    "A new release of SMPP Workbench is ready. Reloading closes this tab's connection.",
    button("Reload", () => location.reload()),
    button("Later", () => notice.remove()),
  );
  document.body.append(notice);
}

/**
 * @param {string} label
 * @param {() => void} onClick
 */
function button(label, onClick) {
  const element = document.createElement("button");
  element.type = "button";
  element.textContent = label;
  element.addEventListener("click", onClick);
  return element;
}

/**
 * @param {ServiceWorkerContainer} container
 * @param {string | URL} workerUrl
 */
async function register(container, workerUrl) {
  container.addEventListener("message", ({ data }) => {
    if (data.release !== document.documentElement.dataset.release) offerReload();
  });
  container.startMessages();
  const registration = await container.register(workerUrl, { updateViaCache: "none" });

  // A tab that stays open for days looks again whenever it comes back into view.
  document.addEventListener("visibilitychange", () => {
    if (document.visibilityState === "visible") registration.update().catch(() => {});
  });
}

/** @param {string | URL} workerUrl */
export function keepOffline(workerUrl) {
  // Browsers offer service workers only on HTTPS and loopback. Elsewhere the page needs its server.
  if (!("serviceWorker" in navigator)) return;
  register(navigator.serviceWorker, workerUrl).catch((error) => {
    console.warn("The page will not work offline:", error);
  });
}
