// Compiled by frameworks.test.js. Nothing here runs.
import { NestFactory } from "@nestjs/core";
import express from "express";
import Fastify from "fastify";
import { Hono } from "hono";
import Koa from "koa";
import { type NextRequest, NextResponse } from "next/server.js";
import { log } from "slogline";
import { fetchLogger, honoLogger } from "slogline/fetch";
import { fastifyContext, httpLogger, koaLogger, recordErrors } from "slogline/http";
import { nestLogger } from "slogline/nest";
import { toPino } from "slogline/pino";

express().use(httpLogger(log)).use(recordErrors());
new Koa().use(koaLogger(log, { level: (request) => (request.url === "/health" ? "off" : undefined) }));
Fastify({ loggerInstance: toPino(log) }).register(fastifyContext);
new Hono<{ Variables: { user: string } }>().use(honoLogger(log)).use("/api/*", honoLogger(log));
await NestFactory.create(class {}, { logger: nestLogger(log) });
await NestFactory.create(class {}, { logger: log });

type Params = { params: Promise<{ id: string }> };
export const GET: (request: NextRequest, context: Params) => Promise<NextResponse> = fetchLogger(
  log,
  async (request: NextRequest, { params }: Params) =>
    NextResponse.json([request.nextUrl.search, await params]),
);

export const asPino: import("pino").Logger = toPino(log);
export const asPinoChild: import("pino").Logger = toPino(log).child({});
Fastify().register(fastifyContext, {
  threshold: (request) => (request.headers["x-debug"] ? "debug" : undefined),
});
