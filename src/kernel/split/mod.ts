/** One kernel whose updates are made in other processes. How the requests and answers travel is left to the caller. */

export { Dispatcher } from "./dispatcher.ts";
export { decode, encode } from "./messages.ts";
export { Share } from "./share.ts";
