/** What is used of utif2, whose own declarations import a module that does not exist. */

type Tags = { readonly [tag: `t${number}`]: number[] };
export type Page = Tags & { readonly data: Uint8Array<ArrayBuffer> };

declare const UTIF: {
  decode(buffer: ArrayBuffer): Page[];
  decodeImage(buffer: ArrayBuffer, page: Page): void;
  toRGBA8(page: Page & { width: number; height: number; isLE: boolean }): Uint8Array;
  encode(pages: object[]): ArrayBuffer;
};
export default UTIF;
