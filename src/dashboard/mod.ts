export { type DashboardOptions, serveDashboard } from "./serve.ts";
