// The content of the user's files, as Base64. It is too large for localStorage, so IndexedDB has it.

import { Refusal } from "./api.js";

const UNUSED_DAYS = 30;
const contents = new Map();

const settled = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = request.oncomplete = () => resolve(request.result);
    request.onerror = request.onabort = () => reject(request.error);
  });

async function inStore(use) {
  const opening = indexedDB.open("gearwise", 1);
  opening.onupgradeneeded = () => opening.result.createObjectStore("files");
  const database = await settled(opening);
  const transaction = database.transaction("files", "readwrite");
  use(transaction.objectStore("files"));
  await settled(transaction).finally(() => database.close());
}

/** Gives the content's new id, and whether it will outlive a reload. */
export async function deposit(base64) {
  const id = `file:${Date.now()}:${Math.random().toString(36).slice(2)}`;
  contents.set(id, base64);
  const stored = inStore((store) => store.put({ base64, used: Date.now() }, id));
  return {
    id,
    isKept: await stored.then(
      () => true,
      () => false,
    ),
  };
}

/** Fetch the files whose ids stand in `text`. Others go once no tab has used them for long. */
export async function unlock(text) {
  const visit = ({ target: { result: cursor } }) => {
    if (!cursor) return;
    if (text.includes(cursor.key)) {
      contents.set(cursor.key, cursor.value.base64);
      cursor.update({ ...cursor.value, used: Date.now() });
    } else if (Date.now() - cursor.value.used > UNUSED_DAYS * 86_400_000) {
      cursor.delete();
    }
    cursor.continue();
  };
  // Without a database, `upload` names each file that is gone.
  await inStore((store) => (store.openCursor().onsuccess = visit)).catch(() => {});
}

/** A file as the API takes it. */
export function upload({ id, name }) {
  if (contents.has(id)) return { name, base64: contents.get(id) };
  throw new Refusal([{ file: name, message: "The browser no longer has this file.", cure: "Add it again." }]);
}
