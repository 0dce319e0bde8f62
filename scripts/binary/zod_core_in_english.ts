export * from "npm:zod@4.6.7/v4/core";
export const locales = {};
