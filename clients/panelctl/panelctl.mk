$(B)/panelctl: $(call objects,$(wildcard clients/panelctl/*.c)) $(B)/libclient.a
	$(LINK) -pthread $(LDLIBS)
