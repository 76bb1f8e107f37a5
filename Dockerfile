ARG NODE_IMAGE=node:24-slim

# Scripts are off in both installs: the package's own `prepare` would build before the sources are there, and no
# dependency needs one.
FROM ${NODE_IMAGE} AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY . .
RUN npm run build
# Colyseus names TypeScript and Vite as optional peers, so --omit=dev alone would keep them and all that they need.
RUN npm pkg delete devDependencies \
  && npm prune --omit=dev --legacy-peer-deps --ignore-scripts \
  && node scripts/trim-packages.mjs

FROM ${NODE_IMAGE}
ENV NODE_ENV=production HOST=0.0.0.0 PORT=2567 DATA_DIR=/data
WORKDIR /app
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY package.json config.schema.json ./
COPY maps maps
COPY template template
# Node looks in /node_modules from every folder, so a game's own scripts find Keelson wherever they are mounted.
RUN ln -s /app/dist/server/cli/main.js /usr/local/bin/keelson \
  && mkdir /node_modules && ln -s /app /node_modules/keelson \
  && mkdir /data && chown node:node /data
USER node
VOLUME /data
EXPOSE 2567
HEALTHCHECK --interval=10s --timeout=5s --start-period=20s \
  CMD ["node", "-e", "fetch('http://127.0.0.1:' + process.env.PORT + '/healthz').then((r) => process.exit(r.ok ? 0 : 1), () => process.exit(1))"]
# With no shell or npm in between, SIGTERM reaches the server, which saves every world before it exits.
ENTRYPOINT ["keelson"]
CMD ["serve"]
