// What the binary has for Zod: all but its translations, which are half its size and would be loaded at every start.
export * from "npm:zod@4.6.7/v4";
export * as core from "./zod_core_in_english.ts";
export * as z from "./zod_in_english.ts";
export const locales = {};
