/** Has the system put a file on the disk, on another thread. What is no regular file, such as a pipe, is left alone. */
export async function syncToDisk(path: string): Promise<void> {
  if (!Deno.statSync(path).isFile) return;
  using file = await Deno.open(path, { write: true });
  await file.syncData();
}
