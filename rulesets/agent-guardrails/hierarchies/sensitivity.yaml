name: sensitivity
levels: [public, internal, secret]
