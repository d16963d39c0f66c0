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
# With tls.certFile only HTTPS answers, under a name that is not this address.
HEALTHCHECK --start-period=30s CMD ["env", "NODE_TLS_REJECT_UNAUTHORIZED=0", "node", "-e", "Promise.any(['http', 'https'].map((scheme) => fetch(scheme + '://127.0.0.1:8750/readyz'))).then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["keyward"]
CMD ["start", "--host", "0.0.0.0"]
