FROM node:24-bookworm AS build
WORKDIR /source
COPY . .
RUN npm ci --ignore-scripts && npm pack && npm install --global --prefix /opt/keyward --ignore-scripts ./keyward-*.tgz

FROM node:24-bookworm-slim
COPY --from=build /opt/keyward /opt/keyward
ENV PATH=/opt/keyward/bin:$PATH KEYWARD_DATA_DIR=/data
RUN install -d -o node -g node -m 0700 /data
USER node
VOLUME /data
EXPOSE 8750
HEALTHCHECK --start-period=30s CMD ["node", "-e", "fetch('http://127.0.0.1:8750/readyz').then((r) => process.exit(r.ok ? 0 : 1))"]
ENTRYPOINT ["keyward"]
CMD ["start", "--host", "0.0.0.0"]
