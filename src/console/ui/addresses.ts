import { path } from "../api/client.ts";

export const schemaPage = (schema: string, page = ""): string => path`/s/${schema}` + (page && `/${page}`);

export const entityPage = (schema: string, id: string): string => path`/s/${schema}/entities/${id}`;

export const recordPage = (schema: string, _id: string): string => path`/s/${schema}/records/${_id}`;

export const auditPage = (schema: string, id: string): string => path`/s/${schema}/audits/${id}`;
